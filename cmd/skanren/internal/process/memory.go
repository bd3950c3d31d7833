package process

import (
	"context"
	"math"
	"os"
	"runtime"
	"runtime/debug"
)

const (
	// headroom is the least garbage worth a collection. Most short runs never make that much.
	headroom = 32 << 20
	// goHeapMinimum is the heap size below which Go does not collect, at 100 percent.
	goHeapMinimum = 4 << 20
	// leanPercent is how far a large heap grows between collections. Tables hold
	// no pointers, so collecting often costs little.
	leanPercent = 50
	// overhead is what the process needs beside the engines' budget.
	overhead = 64 << 20
)

// tuneCollector collects rarely while the heap is small and often once it is large.
func tuneCollector() {
	if os.Getenv("GOGC") == "" {
		setPace(0)
	}
}

// setPace suits the collector to a live heap, and has itself called again after the next collection.
func setPace(live uint64) {
	percent := percentFor(live)
	debug.SetGCPercent(percent)
	runtime.AddCleanup(new([32]byte), func(struct{}) {
		var stats runtime.MemStats // runtime/metrics would slow every start
		runtime.ReadMemStats(&stats)
		setPace(stats.NextGC * 100 / uint64(100+percent))
	}, struct{}{})
}

func percentFor(live uint64) int {
	return max(leanPercent, int(100*headroom/max(live, goHeapMinimum)))
}

// LimitMemory makes the collector work harder as the process nears a budget in bytes.
func LimitMemory(ctx context.Context, budget int64) {
	if ctx.Value(ownerKey{}) != nil && os.Getenv("GOMEMLIMIT") == "" {
		debug.SetMemoryLimit(min(budget, math.MaxInt64-overhead) + overhead)
	}
}
