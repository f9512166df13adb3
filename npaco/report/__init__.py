"""Results for people to read: self-contained HTML reports, sentences, colours and GPX."""
