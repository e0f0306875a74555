"""Order quantities under constant demand (§2), for one case or millions at once."""
