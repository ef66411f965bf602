"""Cases for an egress study: design flows, hand calculations, helpers and refuges.

The hand calculations follow public descriptions. Passing them is no certification.
"""

from harness.driver import Case
from validation.egress import assisted, flows, hand, sample

CASES: dict[str, Case] = {
    "design-flows": flows.design_flows,
    "sfpe": hand.hand_calculations,
    "assisted": assisted.assisted,
    sample.CASE: sample.refuges_and_helpers,
}
