"""What surrounds every page."""

import streamlit as st

from pages.ui import web
from pages.ui.session import links
from pages.ui.session.turns import running

st.set_page_config(page_icon=web.asset_path("icon.svg"), layout="wide", initial_sidebar_state=310)
st.logo(web.asset_path("logo.svg"), icon_image=web.asset_path("icon.svg"), size="large")
page = st.navigation(
    {
        "": [
            st.Page("start.py", title="Start", default=True),
            st.Page("omla.py", title="OMLA"),
            st.Page("max_directivity.py", title="Max directivity"),
            st.Page("convex.py", title="Convex"),
            st.Page("clustered.py", title="Clustered"),
            st.Page("efficiency.py", title="Efficiency"),
            st.Page("max_gain.py", title="Max gain"),
            st.Page("compare.py", title="Compare"),
            st.Page("review.py", title="Review"),
        ],
        "Beams and arrays": [
            st.Page("shaped.py", title="Shaped"),
            st.Page("difference.py", title="Difference"),
            st.Page("subarrays.py", title="Subarrays"),
            st.Page("thinned.py", title="Thinned"),
            st.Page("coupling.py", title="Coupling"),
        ],
    },
    position="top",
)
st.set_page_config(page_title=f"{page.title} · Mainlobe")
web.apply_styles()
links.restore(page.url_path or "start")
with running():
    page.run()
