package engine

import (
	"math"
	"testing"

	"github.com/stretchr/testify/require"
)

func TestLog1p(t *testing.T) {
	for x := 1e-20; x < 1e20; x *= 1.07 {
		require.InEpsilon(t, math.Log1p(x), log1p(x), 1e-15, "x = %v", x)
	}
}
