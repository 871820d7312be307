<?xml version="1.0" encoding="UTF-8"?>
<!-- A small axial compressor's rotor, 180 mm across. Its blades are short and thick, so that they are quick to solve. -->
<blade-design version="1" name="rotor" units="mm" blades="19" tip-gap="0.5">
  <hub points="-28,55 28,55"/>
  <shroud points="-28,90 28,90"/>
  <stack points="0,50,0 0,95,0" at="centroid"/>
  <section name="hub" span="0">
    <camber inlet="45" exit="15" stagger="30" chord="26"/>
    <thickness leading="0.07" leading-at="0.04" max="0.13" max-at="0.4" trailing="0.055" trailing-at="0.97"/>
  </section>
  <section span="0.5"/>
  <section name="tip" span="1">
    <camber inlet="58" exit="44" stagger="51" chord="26"/>
    <thickness leading="0.05" leading-at="0.04" max="0.08" max-at="0.4" trailing="0.04" trailing-at="0.97"/>
  </section>
</blade-design>
