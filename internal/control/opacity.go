package control

import (
	"cmp"
	"strconv"
	"strings"
)

const opacityEnding = ".opacity"

// OpacityParam returns the name under which a layer's opacity is set, saved and noted in a journal, as a parameter is.
// The layer is given by its number or its show.
func OpacityParam(layer string) string { return layer + opacityEnding }

// LayerOfOpacity is the reverse of OpacityParam.
func LayerOfOpacity(param string) (layer string, ok bool) {
	return strings.CutSuffix(param, opacityEnding)
}

// AsParam returns an opacity action as the param action that it stands for, and any other action as it is.
func (a Action) AsParam() Action {
	if a.Verb != Opacity {
		return a
	}
	if number, err := strconv.Atoi(a.Name); err == nil && number > 0 {
		a.Layer = number
	}
	a.Verb, a.Name = Param, OpacityParam(cmp.Or(a.Name, strconv.Itoa(a.Layer)))
	return a
}
