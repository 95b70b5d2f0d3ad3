"""From what one student typed to points and diagnoses. Start at `marks.mark_student`."""
