<?xml version="1.0" encoding="UTF-8"?>
<GDTF DataVersion="1.2">
  <FixtureType Name="bar" Manufacturer="Test">
    <Geometries>
      <Geometry Name="Body">
        <GeometryReference Name="Left" Geometry="Cell">
          <Break DMXBreak="2" DMXOffset="1"/>
        </GeometryReference>
        <GeometryReference Name="Right" Geometry="Cell">
          <Break DMXBreak="2" DMXOffset="4"/>
        </GeometryReference>
      </Geometry>
      <Beam Name="Cell"/>
    </Geometries>
    <DMXModes>
      <DMXMode Name="cells" Geometry="Body">
        <DMXChannels>
          <DMXChannel DMXBreak="1" Offset="1,2" Geometry="Body">
            <LogicalChannel Attribute="Dimmer"><ChannelFunction Attribute="Dimmer" DMXFrom="0/1"/></LogicalChannel>
          </DMXChannel>
          <DMXChannel DMXBreak="1" Offset="3" Geometry="Body" InitialFunction="Body_Shutter1.Shutter1.Dark">
            <LogicalChannel Attribute="Shutter1">
              <ChannelFunction Name="Dark" Attribute="Shutter1" DMXFrom="0/1" Default="0/1">
                <ChannelSet Name="Closed" DMXFrom="0/1"/>
                <ChannelSet Name="Open" DMXFrom="32/1"/>
              </ChannelFunction>
              <ChannelFunction Name="Strobe" Attribute="Shutter1Strobe" DMXFrom="64/1" Default="64/1"/>
            </LogicalChannel>
          </DMXChannel>
          <DMXChannel DMXBreak="1" Offset="6,5" Geometry="Body" InitialFunction="Body_Zoom.Zoom.Second">
            <LogicalChannel Attribute="Zoom">
              <ChannelFunction Name="First" Attribute="Zoom" DMXFrom="0/1" Default="1/1"/>
              <ChannelFunction Name="Second" Attribute="Zoom" DMXFrom="100/1" Default="200/1s"/>
            </LogicalChannel>
          </DMXChannel>
          <DMXChannel DMXBreak="1" Offset="7,8" Geometry="Body">
            <LogicalChannel Attribute="Tilt"><ChannelFunction Attribute="Tilt" Default="128/1"/></LogicalChannel>
          </DMXChannel>
          <DMXChannel DMXBreak="Overwrite" Offset="None" Geometry="Cell">
            <LogicalChannel Attribute="Dimmer"/>
          </DMXChannel>
          <DMXChannel DMXBreak="Overwrite" Offset="1,2" Geometry="Cell">
            <LogicalChannel Attribute="ColorAdd_WW"><ChannelFunction Default="255/1"/></LogicalChannel>
          </DMXChannel>
          <DMXChannel DMXBreak="2" Offset="3" Geometry="Cell">
            <LogicalChannel Attribute="ColorAdd_RY"/>
          </DMXChannel>
        </DMXChannels>
      </DMXMode>
    </DMXModes>
  </FixtureType>
</GDTF>
