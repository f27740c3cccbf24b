# %% [markdown]
# # Aspiration and cooperation on graphs
#
# Individuals on a graph play a game with their neighbours. One whose payoff falls short of its
# aspiration is more likely to look around and copy a successful neighbour. Can a single cooperator
# take over such a population?
#
# The model is that of D. Kroumi, "Aspiration can promote cooperation in well-mixed populations as
# in regular graphs", *Dynamic Games and Applications* 11(2), 2021, doi:10.1007/s13235-020-00368-7.
# Numbers of equations are those of the author's manuscript.

# %% tags=["parameters"]
STUDY = "paper"
PAGES = [("model", "The model", "")]

# %% [markdown]
# ## Pages of the study *{{ STUDY }}*
#
# {% for name, title, summary in PAGES %}
# {{ loop.index }}. [**{{ title }}**]({{ name | urlencode }}.ipynb). {{ summary }}
# {% endfor %}
#
# Every result on these pages is read from the study's tables when the page is built.
