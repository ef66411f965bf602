# Speed against density in the two-way corridor. A bare `anticipate analyze fundamental-diagram` runs it.
# Each direction has half of the people, so the corridor holds 0.24 to 2.8 per m2.
scenario: corridor-bi
seeds: 3
set:
  output.plans: 10    # seconds between stored plans, which make up most of a file
  output.probe: 50    # long enough for `analyze dressed-peclet` on the same runs
cases:
  - {agents.0.density: 0.12, agents.1.density: 0.12}
  - {agents.0.density: 0.2, agents.1.density: 0.2}
  - {agents.0.density: 0.4, agents.1.density: 0.4}
  - {agents.0.density: 0.6, agents.1.density: 0.6}
  - {agents.0.density: 0.8, agents.1.density: 0.8}
  - {agents.0.density: 1.0, agents.1.density: 1.0}
  - {agents.0.density: 1.2, agents.1.density: 1.2}
  - {agents.0.density: 1.4, agents.1.density: 1.4}
