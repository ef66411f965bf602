"""Where people stand to give way, to queue, and to take a lift."""
