"""Why a constraint model has no solution: a few source lines whose constraints conflict."""
