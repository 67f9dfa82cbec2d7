//! Results for people and for scripts: terminal, JSON, CSV and HTML.
