package engine

// Inputs is what sensors, remotes and sound said at the start of a frame.
type Inputs struct {
	// Names is the same slice from frame to frame, until the config changes.
	Names  []string
	Values []float64 // Values[i] belongs to Names[i]
	Audio  Audio
}

// Audio holds the measures of the sound. Its zero value is silence.
type Audio struct {
	Level                float64 // from 0 to 1, after automatic gain, as are the next four
	Bass, Middle, Treble float64
	Bands                [16]float64 // lowest first
	Onset                bool        // a hit began since the previous frame
	BPM                  float64     // 0 until a tempo is found
	Beat                 float64     // rises from 0 on one beat to 1 on the next
}
