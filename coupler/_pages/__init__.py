"""HTML that works offline, in which a user's text stays text: whole pages, and notebook views."""
