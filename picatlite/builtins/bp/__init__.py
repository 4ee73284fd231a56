"""The part of `bp`, B-Prolog's predicates, that calls no goals."""
