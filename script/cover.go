package script

// A Statement is a place in a show or in one of its modules, for [Options.Cover].
type Statement struct {
	File string // relative to the show's folder
	Line int    // on which it begins, from 1
	// Index counts the statements of the file from 0, in order. It tells apart those of one line, such as the two in
	// "if late then level = 0 end", and is the same at every load of the same text.
	Index int
}
