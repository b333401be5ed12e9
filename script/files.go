package script

import "slices"

// Files lists what the playing version has read or looked for, by its names in the show's folder.
func (l *Live) Files() []string {
	l.mu.Lock()
	defer l.mu.Unlock()
	return slices.Clone(l.playing.files)
}
