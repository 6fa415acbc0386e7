# The metapelite models of White et al. (2014a, b), in MnNCKFMASHTO, without the melt.
# A model-labelled transcription; docs/models/published_sets.md gives the sources.
extends: hp2011
considered:
  # Solutions
  - garnet
  - biotite
  - white mica
  - margarite
  - chlorite
  - cordierite
  - staurolite
  - chloritoid
  - epidote
  - feldspar
  - orthopyroxene
  - sapphirine
  - spinel
  - ilmenite
  # Pure phases
  - quartz
  - cristobalite
  - tridymite
  - coesite
  - stishovite
  - kyanite
  - sillimanite
  - andalusite
  - rutile
  - titanite
  - zoisite
  - corundum
  - H2O
