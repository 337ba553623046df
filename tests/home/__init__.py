"""The real Home Assistant and Node-RED, running the examples in config/."""
