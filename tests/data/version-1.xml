<?xml version="1.0" encoding="UTF-8"?>
<!-- A design of format version 1, which every release must read. Do not change it. -->
<blade-design version="1" name="fan" units="mm" blades="24">
  <stack points="50,90,0 50,170,0"/>
  <section name="hub">
    <stream points="0,100 100,100"/>
    <camber inlet="50" exit="20" stagger="35" chord="40"/>
    <thickness leading="0.03" leading-at="0.03" max="0.08" max-at="0.4" trailing="0.015" trailing-at="0.98"/>
  </section>
  <section name="tip">
    <stream points="0,160 100,160"/>
    <camber inlet="60" exit="45" stagger="53" chord="36"/>
    <thickness leading="0.02" leading-at="0.03" max="0.05" max-at="0.4" trailing="0.012" trailing-at="0.98"/>
  </section>
</blade-design>
