package semiring

import (
	"fmt"
	"math"
	"strconv"
	"strings"
)

// mantissa returns the part before the exponent of a decimal number or of inf.
// It refuses the other things that strconv reads, such as NaN and 0x10.
func mantissa(text string) (string, error) {
	digits := unsigned(text)
	if digits == "inf" {
		return digits, nil
	}
	exponent := "0"
	if i := strings.IndexAny(digits, "eE"); i >= 0 {
		digits, exponent = digits[:i], unsigned(digits[i+1:])
	}
	if !allDigits(strings.Replace(digits, ".", "", 1)) || !allDigits(exponent) {
		return "", fmt.Errorf("the weight %q is not a number", text)
	}
	return digits, nil
}

func unsigned(text string) string {
	if text != "" && (text[0] == '-' || text[0] == '+') {
		return text[1:]
	}
	return text
}

func allDigits(text string) bool {
	return text != "" && !strings.ContainsFunc(text, func(r rune) bool { return r < '0' || r > '9' })
}

func isZero(mantissa string) bool { return strings.Trim(mantissa, "0.") == "" }

// parseFloat reads a float from low to high, which the text in allowed describes.
func parseFloat(text string, low, high float64, allowed string) (float64, error) {
	digits, err := mantissa(text)
	if err != nil {
		return 0, err
	}
	weight, err := strconv.ParseFloat(text, 64)
	switch {
	case err != nil || weight == 0 && !isZero(digits):
		return 0, fmt.Errorf("the weight %s does not fit in a 64-bit float", text)
	case weight < low || weight > high:
		return 0, outside(text, allowed)
	case weight == 0:
		return 0, nil // never -0
	}
	return weight, nil
}

func outside(text, allowed string) error {
	return fmt.Errorf("the weight %s is outside the semiring: %s", text, allowed)
}

func infinity() float64 { return math.Inf(1) }
