<?xml version="1.0" encoding="UTF-8"?>
<!-- The signatures of wlroots' data control protocol, which Debian 12 does not package. -->
<protocol name="wlr_data_control_unstable_v1">
  <interface name="zwlr_data_control_manager_v1" version="2">
    <request name="create_data_source">
      <arg name="id" type="new_id" interface="zwlr_data_control_source_v1"/>
    </request>
    <request name="get_data_device">
      <arg name="id" type="new_id" interface="zwlr_data_control_device_v1"/>
      <arg name="seat" type="object" interface="wl_seat"/>
    </request>
    <request name="destroy" type="destructor"/>
  </interface>
  <interface name="zwlr_data_control_device_v1" version="2">
    <request name="set_selection">
      <arg name="source" type="object" interface="zwlr_data_control_source_v1" allow-null="true"/>
    </request>
    <request name="destroy" type="destructor"/>
    <event name="data_offer">
      <arg name="id" type="new_id" interface="zwlr_data_control_offer_v1"/>
    </event>
    <event name="selection">
      <arg name="id" type="object" interface="zwlr_data_control_offer_v1" allow-null="true"/>
    </event>
    <event name="finished"/>
    <event name="primary_selection" since="2">
      <arg name="id" type="object" interface="zwlr_data_control_offer_v1" allow-null="true"/>
    </event>
    <request name="set_primary_selection" since="2">
      <arg name="source" type="object" interface="zwlr_data_control_source_v1" allow-null="true"/>
    </request>
    <enum name="error">
      <entry name="used_source" value="1"/>
    </enum>
  </interface>
  <interface name="zwlr_data_control_source_v1" version="1">
    <enum name="error">
      <entry name="invalid_offer" value="1"/>
    </enum>
    <request name="offer">
      <arg name="mime_type" type="string"/>
    </request>
    <request name="destroy" type="destructor"/>
    <event name="send">
      <arg name="mime_type" type="string"/>
      <arg name="fd" type="fd"/>
    </event>
    <event name="cancelled"/>
  </interface>
  <interface name="zwlr_data_control_offer_v1" version="1">
    <request name="receive">
      <arg name="mime_type" type="string"/>
      <arg name="fd" type="fd"/>
    </request>
    <request name="destroy" type="destructor"/>
    <event name="offer">
      <arg name="mime_type" type="string"/>
    </event>
  </interface>
</protocol>
