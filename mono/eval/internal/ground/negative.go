package ground

import "slices"

// A cycle that costs nothing may improve a float for some laps by rounding alone.
const roundingLaps = 32

// blame notes which factor of a term made an unknown better: the one that changed last.
func (it *iteration[W]) blame(unknown, term uint32) {
	var cause, latest uint32
	for _, factor := range it.factorsOf(term) {
		if factor < it.first {
			continue
		}
		if state := &it.states[factor-it.first]; state.cycle == it.cycle && state.changed >= latest {
			cause, latest = factor-it.first+1, state.changed
		}
	}
	it.clock++
	it.states[unknown].cause, it.states[unknown].changed = cause, it.clock
}

// checkCauses ends the evaluation if an unknown keeps improving itself. It finds
// the suspects as Bellman-Ford does, by a cycle of predecessors.
func (it *iteration[W]) checkCauses() {
	before := it.clock
	for _, unknown := range it.due {
		it.clock++
		for next := unknown + 1; next != 0; next = it.states[next-1].cause {
			state := &it.states[next-1]
			if state.walk == it.clock && !it.settles(it.takeCauses(next-1)) {
				it.diverge(next-1, "a cycle has a negative weight")
			}
			if state.walk > before {
				break
			}
			state.walk = it.clock
		}
	}
}

// takeCauses returns the cycle of causes through an unknown, each after its own, and forgets them.
func (it *iteration[W]) takeCauses(unknown uint32) []uint32 {
	var cycle []uint32
	for state := &it.states[unknown]; state.cause != 0; state = &it.states[unknown] {
		cycle = append(cycle, unknown)
		unknown, state.cause = state.cause-1, 0
	}
	slices.Reverse(cycle)
	return cycle
}

// settles goes round a cycle, and reports whether its weights soon stop changing.
func (it *iteration[W]) settles(cycle []uint32) bool {
	for range roundingLaps {
		changed := false
		for _, unknown := range cycle {
			sum, _ := it.sum(unknown)
			changed = it.update(unknown, sum) || changed
		}
		if !changed {
			return true
		}
	}
	return false
}
