package solver_test

import (
	"context"
	"fmt"
	"log"
	"strconv"

	"github.com/skanren/skanren/frontend"
	"github.com/skanren/skanren/solver"
)

// weekdays is a semiring of sets of days, one bit for each. A trip is possible on
// the days when all of its legs are, by any of its routes.
type weekdays struct{}

func (weekdays) Zero() uint8           { return 0 }
func (weekdays) One() uint8            { return 0b1111111 }
func (weekdays) Add(a, b uint8) uint8  { return a | b }
func (weekdays) Mul(a, b uint8) uint8  { return a & b }
func (weekdays) Equal(a, b uint8) bool { return a == b }
func (weekdays) Idempotent() bool      { return true }

// Parse reads the weights of factors and of facts.
func (weekdays) Parse(text string) (uint8, error) {
	days, err := strconv.ParseUint(text, 2, 7)
	if err != nil {
		return 0, fmt.Errorf("%s is not seven binary digits", text)
	}
	return uint8(days), nil
}

func ExampleRunIn() {
	const text = `
		(semiring weekdays)
		(deftype Port Symbol)
		(deffacts (ferry (from : Port) (to : Port) weight))
		(defrel (trip (x : Port) (y : Port))
		  (disj (ferry x y) (fresh ((z : Port)) (trip x z) (trip z y))))
		; Never on a Sunday.
		(run ((port : Port)) (trip "Oban" port) (factor 1111110))`
	timetable := [][]string{
		{"Oban", "Mull", "1111100"},
		{"Mull", "Iona", "1010101"},
		{"Oban", "Iona", "0000011"},
		{"Iona", "Staffa", "0100001"},
	}

	ctx := context.Background()
	program, err := frontend.LoadText(ctx, "ferries.skn", text, frontend.Options{FactRows: map[string][][]string{"ferry": timetable}})
	if err != nil {
		log.Fatal(err)
	}
	for result, err := range solver.RunIn(ctx, weekdays{}, program, solver.Options{}) {
		if err != nil {
			log.Fatal(err)
		}
		for values, days := range result.Answers {
			fmt.Printf("%07b %s\n", days, values[0].Label())
		}
	}
	// Output:
	// 1010110 Iona
	// 1111100 Mull
}
