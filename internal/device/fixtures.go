package device

func fixtureTypes() map[string]reader { return map[string]reader{} }
