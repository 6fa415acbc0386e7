# The metabasite models of Green et al. (2016), in NCKFMASHTO, without the melt.
# A model-labelled transcription; docs/models/published_sets.md gives the sources.
extends: hp2011
considered:
  # Solutions
  - amphibole
  - clinopyroxene
  - orthopyroxene
  - garnet
  - olivine
  - feldspar
  - peristerite
  - biotite
  - white mica
  - chlorite
  - epidote
  - spinel
  - ilmenite
  # Pure phases
  - quartz
  - cristobalite
  - tridymite
  - coesite
  - lawsonite
  - kyanite
  - sillimanite
  - andalusite
  - rutile
  - titanite
  - albite
  - zoisite
  - corundum
  - H2O
