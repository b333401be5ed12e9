package control

import "time"

// A Week is what each zone will play on seven days. Its times are on the site's clocks, and its JSON form is public
// API.
type Week struct {
	Timezone string     `json:"timezone"`
	Now      time.Time  `json:"now"`
	Days     []Day      `json:"days"`
	Zones    []ZoneWeek `json:"zones"`
}

// A Period lasts from From until just before Until.
type Period struct {
	From  time.Time `json:"from"`
	Until time.Time `json:"until"`
}

// A Day has no sun if the config does not say where the site is.
type Day struct {
	Period
	Sunrise  time.Time `json:"sunrise,omitzero"`
	Sunset   time.Time `json:"sunset,omitzero"`
	Daylight []Period  `json:"daylight"` // that touches the day
}

// A ZoneWeek has spans that follow one another without a gap.
type ZoneWeek struct {
	Name  string `json:"name"`
	Spans []Span `json:"spans"`
}

// A Span is a period in which a zone plays one thing.
type Span struct {
	Period
	Playing    string  `json:"playing"`
	Reason     Reason  `json:"reason"`
	Brightness float64 `json:"brightness"`
	Where      string  `json:"where,omitempty"` // the entry's file and line
}
