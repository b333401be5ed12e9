package control

// LookState tells where a look is.
type LookState string

// The states of a look.
const (
	LookConfigured LookState = "config"
	LookKept       LookState = "kept"
	LookUnsaved    LookState = "unsaved" // kept by an install that has no state file, so only until it stops
	LookDeleted    LookState = "deleted" // or replaced; it can be restored
)

// A Look is one in the list of looks. Its JSON form is public API.
type Look struct {
	Name    string    `json:"name"`
	Play    string    `json:"play"`
	State   LookState `json:"state"`
	Section string    `json:"section"` // as it would be written in the config
}

// ChangesLooks tells whether a verb is one of those that keep, rename, delete and restore looks.
func (v Verb) ChangesLooks() bool {
	return v == KeepLook || v == RenameLook || v == DeleteLook || v == RestoreLook
}
