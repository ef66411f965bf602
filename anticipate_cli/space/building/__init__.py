"""A building's surfaces as flat patches that lie side by side on one sheet."""
