"""The fields beyond the plain model that the construction honours, and an export with it."""

#: Under random demand.
CONSTRUCTION_RANDOM_FIELDS = frozenset({"overtime_cost", "setup_time_cv"})
#: Under certain demand.
CONSTRUCTION_FIELDS = CONSTRUCTION_RANDOM_FIELDS | {"carry_over", "backlog_cost", "max_lot"}
