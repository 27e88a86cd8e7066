package hits

import "testing"

func TestSame(t *testing.T) {
	want := []Hit{{1, 3}, {2, 2}, {3, 2}, {4, 1}}
	for name, tc := range map[string]struct {
		got  []Hit
		same bool
	}{
		"ties in another order":  {[]Hit{{1, 3.0005}, {3, 2}, {2, 2}, {4, 1}}, true},
		"another last of a tie":  {[]Hit{{1, 3}, {2, 2}, {3, 2}, {9, 1}}, true},
		"another best document":  {[]Hit{{9, 3}, {2, 2}, {3, 2}, {4, 1}}, false},
		"scores swapped":         {[]Hit{{2, 3}, {1, 2}, {3, 2}, {4, 1}}, false},
		"a score too far off":    {[]Hit{{1, 3.002}, {2, 2}, {3, 2}, {4, 1}}, false},
		"one document too short": {want[:3], false},
	} {
		if Same(tc.got, want) != tc.same {
			t.Errorf("%s: want %v", name, tc.same)
		}
	}
}
