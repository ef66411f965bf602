"""How close people come to each other and to walls."""
