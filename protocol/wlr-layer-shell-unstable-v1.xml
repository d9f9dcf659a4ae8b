<?xml version="1.0" encoding="UTF-8"?>
<!-- The signatures of wlroots' layer shell, which no package ships. -->
<protocol name="wlr_layer_shell_unstable_v1">
  <interface name="zwlr_layer_shell_v1" version="4">
    <request name="get_layer_surface">
      <arg name="id" type="new_id" interface="zwlr_layer_surface_v1"/>
      <arg name="surface" type="object" interface="wl_surface"/>
      <arg name="output" type="object" interface="wl_output" allow-null="true"/>
      <arg name="layer" type="uint"/>
      <arg name="purpose" type="string"/>
    </request>
    <request name="destroy" type="destructor" since="3"/>
    <enum name="error">
      <entry name="role" value="0"/>
      <entry name="invalid_layer" value="1"/>
      <entry name="already_constructed" value="2"/>
    </enum>
  </interface>

  <interface name="zwlr_layer_surface_v1" version="4">
    <request name="set_size">
      <arg name="width" type="uint"/>
      <arg name="height" type="uint"/>
    </request>
    <request name="set_anchor"><arg name="anchor" type="uint"/></request>
    <request name="set_exclusive_zone"><arg name="zone" type="int"/></request>
    <request name="set_margin">
      <arg name="top" type="int"/>
      <arg name="right" type="int"/>
      <arg name="bottom" type="int"/>
      <arg name="left" type="int"/>
    </request>
    <request name="set_keyboard_interactivity"><arg name="interactivity" type="uint"/></request>
    <request name="get_popup"><arg name="popup" type="object" interface="xdg_popup"/></request>
    <request name="ack_configure"><arg name="serial" type="uint"/></request>
    <request name="destroy" type="destructor"/>
    <request name="set_layer" since="2"><arg name="layer" type="uint"/></request>
    <event name="configure">
      <arg name="serial" type="uint"/>
      <arg name="width" type="uint"/>
      <arg name="height" type="uint"/>
    </event>
    <event name="closed"/>
    <enum name="error">
      <entry name="invalid_surface_state" value="0"/>
      <entry name="invalid_size" value="1"/>
      <entry name="invalid_anchor" value="2"/>
      <entry name="invalid_keyboard_interactivity" value="3"/>
    </enum>
    <enum name="anchor" bitfield="true">
      <entry name="top" value="1"/>
      <entry name="bottom" value="2"/>
      <entry name="left" value="4"/>
      <entry name="right" value="8"/>
    </enum>
  </interface>
</protocol>
