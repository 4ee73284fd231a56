"""The propagators. Each prunes about as much as Picat's, as the order of solutions under `ff`
depends on that. To detect a failure sooner than Picat does changes no order, so some do.
"""
