"""What a student reads after marking. Start at `page.feedback_page`."""
