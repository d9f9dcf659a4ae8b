<?xml version="1.0" encoding="UTF-8"?>
<!-- The signatures of cursor-shape, which is newer than Debian 12. src/cursor-names.ts lists the shapes. -->
<protocol name="cursor_shape_v1">
  <interface name="wp_cursor_shape_manager_v1" version="1">
    <request name="destroy" type="destructor"/>
    <request name="get_pointer">
      <arg name="cursor_shape_device" type="new_id" interface="wp_cursor_shape_device_v1"/>
      <arg name="pointer" type="object" interface="wl_pointer"/>
    </request>
    <request name="get_tablet_tool_v2">
      <arg name="cursor_shape_device" type="new_id" interface="wp_cursor_shape_device_v1"/>
      <arg name="tablet_tool" type="object"/>
    </request>
  </interface>
  <interface name="wp_cursor_shape_device_v1" version="1">
    <enum name="error">
      <entry name="invalid_shape" value="1"/>
    </enum>
    <request name="destroy" type="destructor"/>
    <request name="set_shape">
      <arg name="serial" type="uint"/>
      <arg name="shape" type="uint"/>
    </request>
  </interface>
</protocol>
