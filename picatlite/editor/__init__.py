"""`--lsp`: a language server. Only `server.py` needs pygls."""
