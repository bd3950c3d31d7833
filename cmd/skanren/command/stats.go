package command

import (
	"fmt"
	"time"

	"github.com/skanren/skanren/solver"
)

// reportStats says, under --stats, how the query of a number was answered.
func (c *call) reportStats(number int, stats solver.Stats) {
	if !c.stats {
		return
	}
	c.reportStat("query", fmt.Sprint(number))
	if stats.Why != "" {
		c.reportStat("engine", string(stats.Engine)+": "+stats.Why)
	} else if stats.Engine != "" {
		c.reportStat("engine", string(stats.Engine))
	}
	for _, note := range stats.Notes {
		c.reportStat("note", note)
	}
	c.reportSize("instances", stats.Instances)
	if stats.Engine == solver.SAT || stats.Clauses > 0 {
		c.reportSize("variables", stats.Variables)
		c.reportSize("clauses", stats.Clauses)
	}
	for _, phase := range stats.Phases {
		c.reportDuration(phase.Name, phase.Time)
	}
}

func (c *call) reportTime(phase string, start time.Time) { c.reportDuration(phase, time.Since(start)) }

func (c *call) reportDuration(phase string, spent time.Duration) {
	c.reportStat(phase, fmt.Sprintf("%.1f ms", spent.Seconds()*1000))
}

func (c *call) reportSize(name string, size int) { c.reportStat(name, fmt.Sprint(size)) }

func (c *call) reportStat(name, value string) {
	if c.stats {
		c.console.Linef("%-11s %s", name+":", value)
	}
}
