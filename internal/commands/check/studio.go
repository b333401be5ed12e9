package check

import (
	"fmt"
	"time"
)

func (c *checker) checkStudio() {
	studio := c.cfg.Studio
	if studio.Off() {
		return
	}
	secrets, err := studio.Secrets()
	if err != nil {
		c.warn("the studio would stay off on this machine: " + err.Error())
		return
	}
	if len(studio.Staff.Controls) > 0 && secrets.Token != "" && secrets.StaffToken == "" {
		c.warn("only the studio's token opens the page for staff; set token or token_file in [staff]")
	}
	const notice = 14 * 24 * time.Hour
	if pair, has := secrets.KeyPair(); has && time.Until(pair.Leaf.NotAfter) < notice {
		c.warn(fmt.Sprintf("%s is valid only until %s, and browsers refuse it after that; renew it",
			studio.CertFile, pair.Leaf.NotAfter.Format(time.DateOnly)))
	}
}

// checkLookIsInConfig warns of a name that would be unknown on another machine.
func (c *checker) checkLookIsInConfig(name, where string) {
	if look := c.cfg.Look(name); look != nil && look.Kept && where != "" {
		c.warn(where + ": " + look.NotInConfig())
	}
}
