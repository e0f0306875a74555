"""`make audit`: solve seeded cases like those that planners have, and check each result. See docs/audit.md.

It uses only the public interface of `serial_inventory`, so it shares no code with what it checks.
"""
