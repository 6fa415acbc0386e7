# The peridotite models of Jennings and Holland (2015), in NCFMASOCr, without the melt.
# A model-labelled transcription; docs/models/published_sets.md gives the sources.
extends: hp2011
considered:
  # Solutions
  - olivine
  - orthopyroxene
  - clinopyroxene
  - garnet
  - spinel
  - feldspar
  - ferropericlase
  # Pure phases
  - quartz
  - cristobalite
  - tridymite
  - coesite
  - stishovite
  - kyanite
  - sillimanite
  - andalusite
  - corundum
  - nepheline
  - hematite
