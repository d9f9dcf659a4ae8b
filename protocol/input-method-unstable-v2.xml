<?xml version="1.0" encoding="UTF-8"?>
<!-- The signatures of the second input method protocol, which Debian 12 does not package. -->
<protocol name="input_method_unstable_v2">
  <interface name="zwp_input_method_v2" version="1">
    <enum name="error">
      <entry name="role" value="0"/>
    </enum>
    <event name="activate"/>
    <event name="deactivate"/>
    <event name="surrounding_text">
      <arg name="text" type="string"/>
      <arg name="cursor" type="uint"/>
      <arg name="anchor" type="uint"/>
    </event>
    <event name="text_change_cause">
      <arg name="cause" type="uint"/>
    </event>
    <event name="content_type">
      <arg name="hint" type="uint"/>
      <arg name="purpose" type="uint"/>
    </event>
    <event name="done"/>
    <request name="commit_string">
      <arg name="text" type="string"/>
    </request>
    <request name="set_preedit_string">
      <arg name="text" type="string"/>
      <arg name="cursor_begin" type="int"/>
      <arg name="cursor_end" type="int"/>
    </request>
    <request name="delete_surrounding_text">
      <arg name="before_length" type="uint"/>
      <arg name="after_length" type="uint"/>
    </request>
    <request name="commit">
      <arg name="serial" type="uint"/>
    </request>
    <request name="get_input_popup_surface">
      <arg name="id" type="new_id" interface="zwp_input_popup_surface_v2"/>
      <arg name="surface" type="object" interface="wl_surface"/>
    </request>
    <request name="grab_keyboard">
      <arg name="keyboard" type="new_id" interface="zwp_input_method_keyboard_grab_v2"/>
    </request>
    <event name="unavailable"/>
    <request name="destroy" type="destructor"/>
  </interface>
  <interface name="zwp_input_popup_surface_v2" version="1">
    <event name="text_input_rectangle">
      <arg name="x" type="int"/>
      <arg name="y" type="int"/>
      <arg name="width" type="int"/>
      <arg name="height" type="int"/>
    </event>
    <request name="destroy" type="destructor"/>
  </interface>
  <interface name="zwp_input_method_keyboard_grab_v2" version="1">
    <event name="keymap">
      <arg name="format" type="uint"/>
      <arg name="fd" type="fd"/>
      <arg name="size" type="uint"/>
    </event>
    <event name="key">
      <arg name="serial" type="uint"/>
      <arg name="time" type="uint"/>
      <arg name="key" type="uint"/>
      <arg name="state" type="uint"/>
    </event>
    <event name="modifiers">
      <arg name="serial" type="uint"/>
      <arg name="mods_depressed" type="uint"/>
      <arg name="mods_latched" type="uint"/>
      <arg name="mods_locked" type="uint"/>
      <arg name="group" type="uint"/>
    </event>
    <request name="release" type="destructor"/>
    <event name="repeat_info">
      <arg name="rate" type="int"/>
      <arg name="delay" type="int"/>
    </event>
  </interface>
  <interface name="zwp_input_method_manager_v2" version="1">
    <request name="get_input_method">
      <arg name="seat" type="object" interface="wl_seat"/>
      <arg name="input_method" type="new_id" interface="zwp_input_method_v2"/>
    </request>
    <request name="destroy" type="destructor"/>
  </interface>
</protocol>
