# Speed against density in the one-way corridor. A bare `anticipate analyze fundamental-diagram` runs it.
# Add seeds for smaller errors: only the new runs are made.
scenario: corridor-uni
seeds: 3
set:
  output.plans: 10    # seconds between stored plans, which make up most of a file
  output.probe: 50    # long enough for `analyze dressed-peclet` on the same runs
parameters:
  agents.0.density: [0.2, 0.4, 0.8, 1.2, 1.6, 2.0, 2.4, 2.8]
