"""One small function a step, from the shared working to the facts for its template."""
