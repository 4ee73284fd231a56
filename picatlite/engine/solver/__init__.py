"""The finite-domain solver under `import cp`. It knows nothing of Picat's terms."""
