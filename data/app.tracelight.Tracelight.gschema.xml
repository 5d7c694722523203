<?xml version="1.0" encoding="UTF-8"?>
<schemalist>
  <schema id="app.tracelight.Tracelight" path="/app/tracelight/Tracelight/">
    <key name="version" type="i">
      <default>0</default>
      <summary>The version of these settings</summary>
      <description>
        2 once a montage, a scale or a display has been stored; version 1 was preferences.json.
        Tracelight neither uses nor changes the settings of a later version.
      </description>
    </key>
    <key name="json-imported" type="b">
      <default>false</default>
      <summary>Whether preferences.json has been taken over</summary>
    </key>
    <key name="style" type="s">
      <choices>
        <choice value="system"/>
        <choice value="light"/>
        <choice value="dark"/>
      </choices>
      <default>'system'</default>
      <summary>Light or dark</summary>
    </key>
    <key name="montages" type="a{sa(ss)}">
      <default>{}</default>
      <summary>Saved montages</summary>
      <description>
        By name, a channel and its reference for each trace. A reference is a channel, '@average',
        '@ears', or '' for the channel as recorded.
      </description>
    </key>
    <key name="px-per-mm" type="a{sd}">
      <default>{}</default>
      <summary>Pixels to a millimetre on each calibrated screen</summary>
    </key>
    <key name="display" type="a{sv}">
      <default>{}</default>
      <summary>The filters and scales with which a new recording opens</summary>
    </key>
  </schema>
</schemalist>
