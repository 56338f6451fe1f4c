"""What all of the solver uses: units, messages, errors, limits, progress, compiling, files."""
