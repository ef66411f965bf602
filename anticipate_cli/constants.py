"""The constants that shape how people behave, with their units and reasons.

Values that a scenario can change are in `model.py`. Numbers that only tune accuracy or speed, such as the
size of a grid cell, stay beside the code that uses them.
"""

# Goals

POINT_REACH = 0.2
"""m. A point target is reached within this distance, which is about a body's radius."""
WELL_DEPTH = 0.3
"""m. The well of an area bottoms out this far inside it, so that people cross its edge at full speed."""
EXIT_NOISE_FADE = 2.0
"""m. Noise fades over this last stretch before an exit, where it would blur the pull and slow people."""

# Rooms and ways

NECK_RATIO, WIDEST_NECK = 1.5, 7.0
"""A ratio, m. A neck parts two floors that are each this much wider than it, and is no wider than this."""
NARROWING_RATIO = 1.2
"""A slighter neck counts for design flows if the floor is wider on both sides, and on one by this ratio."""
FURNITURE_SIZE = 4.0
"""m. An obstacle that fits in a circle this wide makes no necks, since the way round it is short."""
OPEN_FLOOR = 3.0
"""m. A row of such obstacles is a wall with doors if the floor is this wide on both sides of it."""
REVIEW_INTERVAL = 2.0
"""s. People think again about their target and their way this often, each at their own moments."""
LINKS_IN_SIGHT = 4
"""People see the queues at this many portals ahead, but none beyond the entrance of a flight or a lift."""
WAYS_WEIGHED, WAYS_WEIGHED_AHEAD = 6, 4
"""People weigh the most promising ways: this many out of their room, and this many out of each later one."""
WALKING_EFFORT = 0.1
"""A second of walking costs this much more than one of waiting, so nobody walks far to wait just as long."""
SWITCHING_GAIN = 0.1
"""People change their way only to save this share of the time in sight, so nobody dithers. Each change
of mind on one leg adds this share again."""
DENSITY_AT_CAPACITY, BOUNDARY_LAYER = 1.3, 0.15
"""1/m2, m. An opening is expected to pass this density at the free speed, over its width less the layer."""
CAPACITY_TRUST, CAPACITY_MEMORY = 6.0, 60.0
"""s, s. That guess counts as much as watching a queue for the first time. What was watched fades over the
second."""
WATCHED_WALK = 3.6
"""m. Whether a queue stands at a portal is told by those who are within this walk of it."""
ROOM_FIELD_MARGIN = 5.0
"""m. The mean field of a portal reaches this far beyond the furthest of those who head for it."""

# Bodies, walls and zones

MOST_OVERLAP = 0.04
"""m. No step presses deeper into a body or a wall. For small bodies the limit is a quarter of the radius."""
CUT_OVERLAP = 0.4
"""A link that overlaps a body or a wall by this share of its owner's radius is passing through it."""
SQUEEZING_OVERLAP = 0.2
"""The same for the `calibrated` preset. It is under MOST_OVERLAP, or a plan to squeeze past someone would
wedge both people."""
CUT_DELAY = 6.0
"""Artificial time. A plan is cut once it has passed through something for this long. Noise is briefer."""
KINK_SPEED = 0.005
"""m/s. The kink of the halting cost is rounded over this speed, so that its stiffness is finite."""
WALL_TOUCH_COST = 0.1
"""Cost per second of just touching a wall, if there is a wall margin. Walking at 1 m/s costs 0.5."""
ZONE_EDGE_WIDTH = 0.3
"""m. Plans bend over this distance at the edge of a zone, which is about one step."""
SYMMETRY_BREAKING_NOISE = 1e-4
"""m. Each new atom is off by a few times this, or two people exactly head-on would never pass."""

RESTING_SPEED, RESTING_DELAY = 0.02, 1.0
"""m/s, s. With `rest`, someone stops planning once they and all who come near have been this slow for so
long."""

# Encounters and crowding

ALIKE_SPEED = 0.5
"""m/s. Two people whose velocities differ by much less than this walk alike, which is no encounter."""
REFERENCE_SPEED = 1.55
"""m/s. The following gap and the standstill gap are those of someone with this free speed."""
STANDING_SPEED = 0.1
"""m/s. A leader who is much slower than this stands: they have no course, and need room to be passed."""
SHARED_WAY = 0.9
"""Two people share a way if each one's route would lead as the other's does, in the other's place. This is
the least cosine between those directions."""
HELD_UP_RATIO = 2.0
"""Someone gives way to another if their own 1 + g is over this multiple of the other's, since they lose less
by it. Smaller differences come and go in any stream."""
LEAST_HEED = 0.03
"""For whoever has precedence, an encounter or a foreseen contact counts for at least this share. With 0.1,
people still wait for each other before a gate. With none, a door's flow falls as the horizon grows."""
CROSSING_ALLOWANCE = 0.6
"""A leader who crosses one's lane at one's own free speed will soon be gone, and leaves this much more room.
A room of 0 stops the follower, and a room of 1 does not slow them."""
OTHER_WAY_ALLOWANCE = 0.3
"""Someone who stands, or whose route is at a right angle to one's own, leaves at least this room, and someone
who comes the other way twice as much. Otherwise two people who face each other would both wait for good."""
GAP_DRIFT_TIME = 2.5
"""s. The gap that someone keeps drifts over this time. That makes waves in a file, and queues irregular."""
FILE_WIDTH, ABREAST_WIDTH = 2.2, 2.5
"""Bodies. Up to the first width people walk in file. From the second, they can walk in two lanes."""
FILE_LENGTH = 1.0
"""m. People fall into file, and out of it, over a walk of this length. A thin doorway makes no file."""
FILE_LANE_WIDTH = 1.0
"""m. In a file the lane is the whole passage, so that nobody gains by walking beside the one ahead."""
WIDEST_CORRIDOR = 8.0
"""m. Between walls up to this far apart, people keep their place across the way, also round a bend."""
KEPT_WALL_GAP = 0.9
"""There they turn away from a wall that is nearer than this share of the gap that they have had to it."""
WALL_GAP_MEMORY = 6.0
"""m. The gap to a wall is averaged over a walk of this length, which outlasts a bend."""
LEAST_WALL_GAP = 0.2
"""m. Anywhere, they turn away from a wall that is nearer than this. Few recorded walkers come nearer."""
CROWDED_WALL_FADE = 1.7
"""The turn from walls falls as exp(-this * the share of speed lost to a crowd), so a jam fills the width."""
LEAVING_ACCELERATION_TIME = 1.0
"""s. Those who have left regain their free speed over this time, as people do beyond a door."""

# Parties

PARTY_SPACING = 0.85
"""m. Members steer for this distance from each other, at which recorded pairs walk."""
PARTY_SLACK = 0.45
"""m. A member may lead the last one by this much, which is under a step, without slowing."""
PARTY_LEAD_RANGE = 2.0
"""m. A member slows in proportion to their lead on the last one, and would stand still at this lead."""
PARTY_SLOWEST_PACE = 0.3
"""They keep this share of their speed, so that they do not block those who have got between."""
PARTY_SPLIT_DISTANCE = 3.0
"""m. Members with targets of their own part this far from them."""
PARTY_ENTRY_RADIUS = 0.95
"""m. A party of up to four appears within this distance of its first member. A larger one takes more room."""
ESCORT_GAP, ESCORT_RANGE = 0.2, 1.0
"""m, m. Helpers keep the first gap behind the person whom they take out, and would walk twice as fast if they
fell back by the second. That person slows down if the last lags by over the second for each helper."""

# Gathering

SHUT_TARGET_DISTANCE = 0.25
"""m. The first to reach a shut target waits about this far from it."""
ROOMY_DENSITY_RATIO = 0.6
"""With room, in an area or before a shut target, people stand at this share of `gathering_density`."""
PASSING_DENSITY_RATIO = 0.15
"""A waypoint is passed at the distance within which those who are nearer stand at this share of it."""
PASSING_REACH = 1.5
"""m. A waypoint is never passed further off than this, beyond POINT_REACH."""
SETTLING_RANGE = 30.0
"""m. Nobody walks further into an area than this to find room."""
EXIT_OVERHANG = 1.5
"""m. An exit that stands out from a doorway by up to this much is taken to mean the doorway."""
REFUGE_ADMISSION = 1.0
"""m. People take a place in a refuge from this far off. Those who find none wait as far from it."""

# Being stuck

STUCK_TIME = 30.0
"""s. Someone who is free to go and has made no headway for this long is stuck."""
HEADWAY = 0.3
"""m. Headway is getting this much nearer than ever before. It is less for those slower than 1 m/s."""
LONG_DETOUR = 10.0
"""m. Getting this far from the place of one's last headway counts too: that is another route, not milling."""
QUEUE_SPACING = 1.5
"""m. People who go the same way and stand this close are one queue."""

# The mean field

MEAN_FIELD_INTERVAL = 1.0
"""s. Each route is refreshed this often, unless there are too many."""
DENSITY_AVERAGING_TIME = 5.0
"""s. The density is averaged over this time. With less, a crowd swings between two routes."""
STANDING_HALO_WIDTH = 0.25
"""m. Those who stand are not uncertain, so their halo is only the body and the space that it keeps."""
WIDEST_HALO = 2.0
"""m. A wider halo would cost more to spread, and tell nothing about where to walk."""
MOST_CROWD_COST = 30.0
"""m/m. However dense a crowd is, a metre through it costs no more than this in a route."""
LINGERER_COST = 8.0
"""m/m. The extra cost of a route through someone who stands. It is about 4 s, the time to ask them by."""

# Giving way

STALL_CHECK_INTERVAL = 0.5
"""s. Stalls are looked for this often."""
STALL_HEADWAY, STALL_TIME = 0.2, 1.5
"""m, s. A plan has stalled if its end gains less than this distance in this time."""
CROWD_STALL_TIME = 3.0
"""s. In a crowd, only someone whose body has made no headway for this long is stalled."""
PATIENCE = 10.0
"""s. Of two who block each other, one who has waited this long counts double in deciding who passes."""
ASKING_RANGE = 2.0
"""m. Those who stand this far behind the first in the way are asked along with them."""
MOST_WHO_GIVE_WAY = 24
"""A request to be let by is given up after this many moves. A long row of seats needs about half as many."""
REFUGE_RANGE = 20.0
"""m. Nobody walks further than this to give way."""
REFUGE_GAP, REFUGE_GAP_PRICE = 0.3, 4.0
"""m, m/m. The gap that a refuge should leave to the passer, and the cost of each metre that it lacks."""
OCCUPIED_COST = 5.0
"""m/m. The cost of the way to a refuge where it leads through someone else, who must then move too."""
DISPLACING_PRICE = 2.0
"""m. Taking someone else's spot costs as much as walking this far."""
SHUT_IN_PRICE = 8.0
"""m. The extra cost of a refuge beyond the place where the passer stops, who would then shut it in."""
SLOWEST_DETOUR, DETOUR_SLACK = 0.3, 3.0
"""A share, s. Giving way is abandoned if it takes that much longer than at this share of the free speed."""

# Taking turns

CROWD_SIZE = 4
"""With this many people on each side of a blockage, the sides take turns instead of asking one by one."""
NARROW_PASSAGE = 1.5
"""m. In a narrower one they do so at once. In a wider one, lanes may form by themselves."""
LANE_PATIENCE = 20.0
"""s. There, nobody in a crowd gives way or takes turns before both sides have stood for this long."""
TURN_RANGE = 5.0
"""m. Those who head for the blockage from within this distance wait for their turn."""
TURN_LANE_GAP = 0.35
"""m. They leave this gap to the middle of the other side's lane, so that its people are hardly slowed."""
LONGEST_TURN, TURN_PAUSE = 40.0, 5.0
"""s. A turn ends after the first, or once nobody has come through for the second."""

# Doors and queues

PERMIT_NOTICE = 1.6
"""s. At a capped door, people learn of their turn this early, so that they are moving when it comes."""
PERMIT_SPEED = 0.2
"""m/s. Those who are early for their turn cross the line at this speed, which anyone reaches from rest."""
DOOR_STANDOFF, DOOR_STANDOFF_RANGE = 0.9, 0.25
"""m, m. While the other side of a door goes first, people keep the first distance from it, so that the
way out is free. They slow down over the second distance before that."""
DOOR_STANDOFF_PACE = 0.01
"""The share of their speed that people still want at DOOR_STANDOFF."""
DOOR_SIDE_TIME = 10.0
"""s. With people on both sides of a capped door, each side in turn goes first for this long."""
QUEUE_GAP = 0.3
"""m. People leave this gap to the one before them in a queue."""
QUEUE_HEAD_DISTANCE = 0.8
"""m. The first in a queue waits this far from the servers, so that those who are done can leave."""
SERVED_DENSITY = 2.0
"""1/m2. That is beyond the floor on which those who are served at once stand at this density."""
QUEUE_JOINING_DISTANCE = 2.0
"""m. People take their place in a queue this far before its end."""
RETURNING_TIME = 30.0
"""s. After the last arrival, a run goes on for up to this long while people go back to their places."""

# Flights and lifts

HANDRAIL = 0.04
"""m. The walls of a flight or a lift car take this much of its width on each side."""
CLIMBING_SLOWNESS, DESCENDING_SLOWNESS = 1.4, 0.9
"""On a gradient s, people walk at v0 / (1 + slowness s) along the slope. On stairs of 30 degrees that is
0.55 v0 up and 0.66 v0 down, the ratios of IMO's tables."""
FASTEST_CLIMB = 1.2
"""m/s. Nobody walks up or down faster than this, which is about seven steps a second."""
STAIR_EFFORT = 1.5
"""The factor on time spent on stairs or on a lift, in choosing a way. It makes people prefer an escalator."""
STANDING_SLOWNESS = 100.0
"""Those who stand on an escalator move against its steps at their free speed over this."""
ESCALATOR_STEP, ESCALATOR_SHOULDERS = 0.4, 0.4
"""m. The depth of a step, and the width that each further person on it takes. A step of 1 m holds two."""
ESCALATOR_USE = 0.6
"""A crowd fills at most this share of those places, the middle of the 40 to 80% that are observed."""
LIFT_CALLING_DISTANCE = 3.0
"""m. People call a lift this far before its door, or before those who already wait there."""
LIFT_WAITING_SPACING = 0.75
"""m. Those who wait for a lift stand this far apart."""
LIFT_BANK = 10.0
"""m. Lifts are one bank if the walk from car to car is shorter. People take whichever of them opens first."""
LIFT_LANE = 2.0
"""m. They leave the way out of its door free for this distance."""
LIFT_TRANSFER_TIME = 1.2
"""s. In choosing a route, each passenger is expected to take this long to get in, and again to get out."""
LIFT_PATIENCE = 5.0
"""s. If nobody has passed the open door for this long, those in the way step out, or the lift goes without
them."""
