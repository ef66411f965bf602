"""From a YAML file to a validated scenario, and from that to a scene."""
