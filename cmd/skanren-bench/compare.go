package main

import (
	"cmp"
	"slices"
	"time"
)

// A match is one question put to each side: skanren first, then its peers.
type match []job

// A score is what one side took for all the matches of a round.
type score struct {
	time   time.Duration
	peak   int64
	capped bool // time is a lower bound
}

// compare plays each round's matches, and returns each side's median time and
// largest peak. The sides take turns, and swap who starts from round to round.
func (b *bench) compare(matches func(round int) ([]match, error)) ([]score, error) {
	var history [][]score // by side, then round
	for round := range b.rounds {
		all, err := matches(round)
		if err != nil {
			return nil, err
		}
		if history == nil {
			history = make([][]score, len(all[0]))
		}
		totals := make([]score, len(history))
		for _, jobs := range all {
			for turn := range jobs {
				side := (turn + round) % len(jobs)
				if totals[side].capped || b.settled(history[side]) {
					continue
				}
				m, err := b.measure(jobs[side])
				if err != nil {
					return nil, err
				}
				totals[side] = score{totals[side].time + b.clock(m), max(totals[side].peak, m.Peak), m.Capped}
			}
		}
		for side, total := range totals {
			if !b.settled(history[side]) {
				history[side] = append(history[side], total)
			}
		}
	}
	medians := make([]score, len(history))
	for side, scores := range history {
		medians[side] = median(scores)
	}
	return medians, nil
}

// repeat compares jobs that are the same in every round.
func (b *bench) repeat(jobs ...job) ([]score, error) {
	return b.compare(func(int) ([]match, error) { return []match{jobs}, nil })
}

func (b *bench) clock(m measurement) time.Duration {
	if b.cpu {
		return m.CPU
	}
	return m.Elapsed
}

// settled reports whether so many runs were stopped that the median will be one of them.
func (b *bench) settled(scores []score) bool {
	capped := 0
	for _, s := range scores {
		if s.capped {
			capped++
		}
	}
	return 2*capped > b.rounds
}

// median is only a bound if the middle run, or a shorter one, was stopped.
func median(scores []score) score {
	sorted := slices.SortedFunc(slices.Values(scores), func(a, b score) int { return cmp.Compare(a.time, b.time) })
	middle := sorted[len(sorted)/2]
	for i, s := range sorted {
		middle.peak = max(middle.peak, s.peak)
		middle.capped = middle.capped || s.capped && i < len(sorted)/2
	}
	return middle
}

// versus turns the scores of skanren and one peer into a finding.
func versus(peer string, target float64) func(scores []score, err error) ([]finding, error) {
	return func(scores []score, err error) ([]finding, error) {
		if err != nil {
			return nil, err
		}
		return []finding{timeRatio("time", scores[0], peer, scores[1], target)}, nil
	}
}
