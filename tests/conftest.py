from hypothesis import settings

# The same examples on every machine, and no verdict that depends on its speed.
settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=50, database=None)
settings.load_profile("seeded")
