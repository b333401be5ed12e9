package device

func allegroTypes() map[string]reader { return map[string]reader{} }
