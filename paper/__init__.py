"""The counterpart of the paper's figures, and its claims beside what we measure: `make paper`."""
