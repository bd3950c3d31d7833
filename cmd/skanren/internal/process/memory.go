package process

import (
	"context"
	"math"
	"os"
	"runtime"
	"runtime/debug"

	"github.com/skanren/skanren/cmd/skanren/internal/hugepages"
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

// A pacer collects rarely while the heap is small and often once it is large,
// and keeps huge pages ready ahead of it.
type pacer struct {
	percent  int
	prepared int64 // the size of heap that has huge pages
}

func tuneCollector() {
	if os.Getenv("GOGC") == "" {
		(&pacer{prepared: hugepages.Block}).pace(0)
	}
}

// pace suits the collector to a live heap, until the next collection.
func (p *pacer) pace(live int64) {
	p.percent = max(leanPercent, int(100*headroom/max(live, goHeapMinimum)))
	debug.SetGCPercent(p.percent)
	runtime.AddCleanup(new([32]byte), (*pacer).afterCollection, p)
}

func (p *pacer) afterCollection() {
	var stats runtime.MemStats // runtime/metrics would slow every start
	runtime.ReadMemStats(&stats)
	live := int64(stats.NextGC) * 100 / int64(100+p.percent)
	if wanted := min(4*live, debug.SetMemoryLimit(-1)/2); wanted > 2*p.prepared {
		p.prepared = wanted
		hugepages.Prepare(int((p.prepared - int64(stats.HeapInuse)) / hugepages.Block))
	}
	p.pace(live)
}

// LimitMemory makes the collector work harder as the process nears a budget in bytes.
func LimitMemory(ctx context.Context, budget int64) {
	if ctx.Value(ownerKey{}) != nil && os.Getenv("GOMEMLIMIT") == "" {
		debug.SetMemoryLimit(min(budget, math.MaxInt64-overhead) + overhead)
	}
}
