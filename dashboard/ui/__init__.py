"""This is the only code that imports Streamlit."""
