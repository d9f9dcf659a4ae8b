<?xml version="1.0" encoding="UTF-8"?>
<protocol name="mullion_view_v1">
  <copyright>
    Copyright the Mullion contributors.

    SPDX-License-Identifier: MIT
  </copyright>

  <description summary="show a surface in a view of the UI process">
    A Mullion UI process divides its windows into views, and decides which
    client fills each. This protocol tells it which surface belongs to which
    view, and tells the client how large that view is, whether it can be seen
    and when it is gone.

    The UI process hands a client a token by some other channel: a control
    message for a web process, the environment variable MULLION_VIEW_TOKEN for
    a program. The client presents the token together with a surface.
  </description>

  <interface name="mullion_embedder_v1" version="2">
    <description summary="the UI process, as its clients see it">
      A global through which a client takes up what the UI process has set
      aside for it: views and shared memory.
    </description>

    <enum name="error">
      <entry name="invalid_token" value="0"
             summary="the token is unknown, used, or meant for another client"/>
      <entry name="role" value="1"
             summary="the surface has another role, or is in a view already"/>
    </enum>

    <request name="destroy" type="destructor">
      <description summary="unbind from the global">
        Objects that were made through this one are not affected.
      </description>
    </request>

    <request name="claim_view">
      <description summary="put a surface in a view">
        Gives the surface the role of a view's content. If it has another role,
        or a mullion_view_v1 already, the role error is raised.

        A token can be used once, and only by the client that it was issued to.
        Any other use raises the invalid_token error, and leaves the token good
        for its owner.

        The UI process may close a view while a claim is on its way. That is no
        error: the new object gets a close event and nothing else. Otherwise it
        gets a configure event at once.
      </description>
      <arg name="id" type="new_id" interface="mullion_view_v1"/>
      <arg name="surface" type="object" interface="wl_surface"/>
      <arg name="token" type="string"/>
    </request>

    <request name="open_memory">
      <description summary="ask for shared memory">
        Asks for the memory that the UI process has offered to this client
        under a key, which it names by some other channel. An offer is good for
        one request.

        The client asks, and is not simply sent the memory, so that descriptors
        never pile up in the socket of a client that is busy.
      </description>
      <arg name="id" type="new_id" interface="mullion_memory_v1"/>
      <arg name="key" type="uint"/>
    </request>
  </interface>

  <interface name="mullion_view_v1" version="2">
    <description summary="a surface in a view">
      The surface is shown from its first commit with a buffer. It always
      covers the view exactly: a surface of another size is stretched. A client
      therefore need not answer a configure event, and a slow one leaves no gap
      while its view is resized.

      For the sharpest picture, attach a buffer of pixel_width by pixel_height,
      and set the destination of a wp_viewport to width by height so that input
      arrives in logical pixels.

      If the wl_surface is destroyed first, this object becomes inert.
    </description>

    <request name="destroy" type="destructor">
      <description summary="leave the view">
        The view stops showing the surface.
      </description>
    </request>

    <request name="pong">
      <description summary="answer a ping">
        Says that the client has handled every event up to the ping with this
        serial, and has committed whatever they made it draw. It answers all
        earlier pings too. An unknown serial is ignored.
      </description>
      <arg name="serial" type="uint"/>
    </request>

    <event name="configure">
      <description summary="the view's size, scale and visibility">
        Sent after the claim and whenever a value changes. For a client that is
        behind in reading, states that have been superseded are left out.

        A view's edges are rounded to device pixels, so at a fractional scale
        the size in pixels cannot be computed from the other values.

        A surface in a view that is not visible gets no frame callbacks.
      </description>
      <arg name="width" type="int" summary="in logical pixels"/>
      <arg name="height" type="int" summary="in logical pixels"/>
      <arg name="pixel_width" type="int" summary="in device pixels"/>
      <arg name="pixel_height" type="int" summary="in device pixels"/>
      <arg name="scale" type="uint" summary="device pixels for each logical one, in 120ths"/>
      <arg name="visible" type="uint" summary="1 if the view can be seen, or else 0"/>
    </event>

    <event name="frame_time">
      <description summary="the exact time of a frame">
        Sent just before the surface's frame callbacks are done, since the
        milliseconds of wl_callback.done are too coarse to animate by.

        The time counts from the moment that the view first showed the surface,
        on the clock of the UI process, and never goes back. If that clock is
        stepped by hand, it has no relation to real time.
      </description>
      <arg name="seconds" type="uint"/>
      <arg name="nanoseconds" type="uint" summary="less than 1,000,000,000"/>
    </event>

    <event name="ping">
      <description summary="ask whether the client has caught up">
        The client must answer with pong. The UI process waits for that when it
        steps its clock and when it injects input.
      </description>
      <arg name="serial" type="uint"/>
    </event>

    <event name="close">
      <description summary="the view is gone">
        The view was closed, or shows something else now. No event follows. The
        client should destroy this object and the surface.
      </description>
    </event>

    <request name="get_source" since="2">
      <description summary="read another view">
        Asks for the frames of one of the views that the UI process has given
        to this one as sources. It names them, in the order of their indices,
        by some other channel.

        Each can be asked for once. For any other index, or a second time, the
        new object gets an ended event and nothing else.
      </description>
      <arg name="id" type="new_id" interface="mullion_source_v1"/>
      <arg name="index" type="uint"/>
    </request>
  </interface>

  <interface name="mullion_source_v1" version="2">
    <description summary="the frames of another view">
      The client gets the view's present picture, and after each done request
      the latest one that is newer. It should copy a frame and answer at once.

      The memory may be a buffer of the client that draws the view, which never
      waits for a reader. If it needs the buffer back, the frame is revoked. So
      after copying, a client reads its events, and uses the copy only if there
      is no revoked event for it.
    </description>

    <request name="destroy" type="destructor">
      <description summary="stop reading"/>
    </request>

    <request name="done">
      <description summary="the frame is no longer being read">
        Must answer each frame event, revoked or not. Any other serial is
        ignored.
      </description>
      <arg name="serial" type="uint"/>
    </request>

    <event name="memory">
      <description summary="a file that frames lie in">
        The descriptor is open only for reading. The file replaces the one that
        had this slot, and there are at most four slots. Its owner may be able
        to truncate it, so reading it can raise SIGBUS.
      </description>
      <arg name="slot" type="uint"/>
      <arg name="fd" type="fd"/>
      <arg name="size" type="uint" summary="in bytes"/>
    </event>

    <event name="frame">
      <description summary="a picture to read">
        Its top row comes first, and its alpha is premultiplied.
      </description>
      <arg name="serial" type="uint"/>
      <arg name="slot" type="uint"/>
      <arg name="offset" type="uint" summary="of its first pixel in the file, in bytes"/>
      <arg name="width" type="uint"/>
      <arg name="height" type="uint"/>
      <arg name="stride" type="uint" summary="in bytes"/>
      <arg name="format" type="uint" summary="a wl_shm format of four bytes a pixel"/>
    </event>

    <event name="revoked">
      <description summary="the frame may be drawn over">
        Another frame follows the done request.
      </description>
      <arg name="serial" type="uint"/>
    </event>

    <event name="ended">
      <description summary="no frame will follow">
        The client should keep the last one, and destroy this object.
      </description>
    </event>
  </interface>

  <interface name="mullion_memory_v1" version="2">
    <description summary="the answer to open_memory">
      It gets exactly one event, which destroys it.
    </description>

    <event name="opened" type="destructor">
      <description summary="the memory">
        The file can be mapped shared, for reading and writing, and is sealed
        against shrinking.
      </description>
      <arg name="fd" type="fd"/>
      <arg name="size_hi" type="uint" summary="high 32 bits of its size in bytes"/>
      <arg name="size_lo" type="uint" summary="low 32 bits of its size in bytes"/>
    </event>

    <event name="failed" type="destructor">
      <description summary="there is no such memory">
        Nothing is on offer to this client under that key.
      </description>
    </event>
  </interface>
</protocol>
