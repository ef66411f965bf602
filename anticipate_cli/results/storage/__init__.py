"""The files of a run on the disk: their names, their locks, and saving them safely."""
