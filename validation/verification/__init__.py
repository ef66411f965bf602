"""Cases whose answer is known, after RiMEA and ISO 20414 as public test suites describe them.

The standards themselves were not consulted, and passing these cases is no certification.
"""
