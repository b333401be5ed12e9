package control

import "testing"

func TestAParameterTakesTheRestOfTheLine(t *testing.T) {
	for line, want := range map[string]Action{
		" blackout \t toggle\n":            {Verb: Blackout, Value: "toggle"},
		"param speed 2":                    {Verb: Param, Name: "speed", Value: "2"},
		"PARAM sign  Open  till 9 ":        {Verb: Param, Name: "sign", Value: "Open  till 9"},
		`zone hall param sign " Welcome "`: {Verb: Param, Zone: "hall", Name: "sign", Value: " Welcome "},
		`param sign "Yes" or "No"`:         {Verb: Param, Name: "sign", Value: `"Yes" or "No"`},
		`param sign ""`:                    {Verb: Param, Name: "sign"},
	} {
		got, err := Parse(Words(line)...)
		if err != nil || got != want {
			t.Errorf("%q: got %+v, %v", line, got, err)
		}
		if again, err := Decode(Encode(got)); err != nil || again != want {
			t.Errorf("%q: through JSON it is %+v, %v", line, again, err)
		}
	}
}
