"""All use of Streamlit's internals. Check this folder on each upgrade."""
