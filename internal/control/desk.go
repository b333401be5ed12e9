package control

// A Desk is the state of one [[desk]].
type Desk struct {
	Name      string `json:"name"`
	Type      string `json:"type"` // "sacn" or "artnet"
	Mode      string `json:"mode"` // "pixels", "release" or "control"
	Listen    string `json:"listen"`
	Universe  int    `json:"universe"` // the first
	Universes int    `json:"universes"`
	// InControl is set while levels arrive on any of its universes. Live is how many of them.
	InControl bool         `json:"in_control"`
	Live      int          `json:"live"`
	Sources   []DeskSource `json:"sources"`
	Error     string       `json:"error,omitempty"` // set while it cannot listen

	Packets    uint64 `json:"packets"` // that were taken
	Malformed  uint64 `json:"malformed"`
	Refused    uint64 `json:"refused"` // from a sender that is not allowed, or from one source too many
	OutOfOrder uint64 `json:"out_of_order"`
}

// A DeskSource is a console or program that is sending. Art-Net has no name, CID or priority.
type DeskSource struct {
	Address   string `json:"address"`
	Name      string `json:"name,omitempty"`
	CID       string `json:"cid,omitempty"`
	Priority  int    `json:"priority"`
	Universes int    `json:"universes"` // how many of the desk's it sends
}
