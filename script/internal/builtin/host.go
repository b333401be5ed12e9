package builtin

import "github.com/lumen-lights/lumen/script/internal/op"

// hostRows describe what package script supplies, and what it looks for in a show.
func hostRows() []Row {
	const show, buffer = "A show", "The pixel buffer"
	value := func(topic, name, luaType, doc string) Row {
		return Row{Func: op.Func{Name: name}, Topic: topic, Type: luaType, Doc: doc}
	}
	hook := func(name string, params, results []op.Param, doc string) Row {
		return Row{Func: op.Func{Name: name, Params: params}, Topic: show, Results: results, Doc: doc, Hook: true}
	}
	alpha := op.Param{Name: "alpha", Optional: true, Default: 1}
	return []Row{
		hook("pixel", append(typed("p", "Pixel"), numbers("t")...), append(numbers("r", "g", "b"), alpha),
			"Yours to define. Gives the colour of a pixel t seconds in, from 0 to 1. "+
				"Returning nothing keeps what is in the pixel buffer."),
		hook("frame", numbers("t", "dt"), nil,
			"Yours to define. Runs once a frame, before the pixels. dt is the time since the last frame."),
		value(show, "params", "table<string, Param|any>",
			"Yours to define: the controls of the show. "+
				"Read them back as a number, a boolean, a string, or a colour with `.r`, `.g` and `.b`."),
		value(show, "state", "table", "A table that survives a hot reload."),
		value("Layout", "groups", "table<string, Group>", "The layout's groups by name."),
		value(buffer, "pixels.count", "integer", "The number of pixels."),
		impure(buffer, "pixels.set", append(numbers("i", "r", "g", "b"), alpha), nil,
			"Colours pixel i. An i outside the layout is ignored.", nil),
		impure(buffer, "pixels.get", numbers("i"), numbers("r", "g", "b"),
			"The colour of pixel i in the buffer; black outside the layout.", nil),
		impure("Cues", "cue", append(typed("steps", "function"), typed("...", "any")...), typed("stop", "fun()"),
			"Runs a function as a cue, with any further arguments. Call the result to stop it.", nil),
		impure("Cues", "wait", []op.Param{optional("seconds", 0)}, nil,
			"Pauses the cue that calls it. With no time given, it goes on in the next frame.", nil),
	}
}

// A Class is a type of table that the rows mention.
type Class struct {
	Name, Topic string
	// Prefix goes before the names of the fields on the reference page.
	Prefix string
	// Optional is set where each field may be left out.
	Optional bool
	Fields   []Field
}

func classes() []Class {
	return []Class{
		{Name: "Pixel", Topic: "A show", Prefix: "p.", Fields: []Field{
			{"i", "integer", "The pixel's number along the wire, from 1."},
			{"x", "number", "From 0 on the left to 1 on the right; along a strip."},
			{"y", "number",
				"From 0 at the top to 1 at the bottom of a flat layout; from front to back of a solid one; " +
					"0.5 on a strip."},
			{"z", "number", "From 0 at the bottom to 1 at the top of a solid layout; 0.5 on any other."},
			{"radius", "number", "From 0 at the centre to 1 at the farthest pixel."},
			{"angle", "number", "The direction from the centre in turns, from +x towards +y."},
		}},
		{Name: "Param", Topic: "Parameters", Optional: true, Fields: []Field{
			{"default", "number|boolean|string",
				"The starting value. A number makes a slider, a boolean a toggle, and `\"#ff8800\"` a colour picker."},
			{"min", "number", "The lowest value of a number."},
			{"max", "number", "Its highest value."},
			{"step", "number", "The step of its slider."},
			{"choices", "string[]", "Makes a menu."},
			{"trigger", "function", "Makes a button that calls this function."},
			{"text", "string", "Makes a field for a line of text, which starts as this."},
			{"max_length", "integer", "The most characters that the text may have: 255, unless this is lower."},
			{"label", "string", "The name to show beside the control."},
		}},
		{Name: "Group", Topic: "Layout", Prefix: "groups.NAME.", Fields: []Field{
			{"pixels", "integer[]", "The numbers of the group's pixels."},
			{"count", "integer", "How many there are."},
			{"mask", "number[]",
				"1 at the number of each pixel in the group, and 0 at the others: `groups.door.mask[p.i]`."},
		}},
		{Name: "ImageOptions", Topic: "Images", Prefix: "options.", Optional: true, Fields: imageOptions()},
		{Name: "VideoOptions", Topic: "Video", Prefix: "options.", Optional: true, Fields: videoOptions()},
		{Name: "TextOptions", Topic: "Text", Prefix: "options.", Optional: true, Fields: textOptions()},
	}
}
