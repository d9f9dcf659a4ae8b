// With no source it draws numbered frames. With one it uploads each, and reads the number back from the texture.
export default function scene(page) {
  const gl = page.canvas.getContext("webgl2", { antialias: false, depth: false });
  const { screen } = page.sources;
  const times = new Map();
  const note = (frame) => times.set(frame, Number(process.hrtime.bigint()) / 1e6);
  if (screen) {
    const [texture, texel] = [gl.createTexture(), new Uint8Array(4)];
    gl.bindTexture(gl.TEXTURE_2D, texture);
    gl.pixelStorei(gl.UNPACK_FLIP_Y_WEBGL, page.props.flip);
    gl.clear(gl.COLOR_BUFFER_BIT);
    gl.bindFramebuffer(gl.FRAMEBUFFER, gl.createFramebuffer());
    gl.framebufferTexture2D(gl.FRAMEBUFFER, gl.COLOR_ATTACHMENT0, gl.TEXTURE_2D, texture, 0);
    screen.addEventListener("frame", () => {
      gl.texImage2D(gl.TEXTURE_2D, 0, gl.RGBA, gl.RGBA, gl.UNSIGNED_BYTE, screen);
      gl.readPixels(screen.width - 1, screen.height - 1, 1, 1, gl.RGBA, gl.UNSIGNED_BYTE, texel);
      note(texel[0] + 256 * texel[1]);
    });
  } else {
    let frame = 0;
    page.requestAnimationFrame(function draw() {
      gl.clearColor((frame % 256) / 255, (frame >> 8) / 255, 0, 1);
      gl.clear(gl.COLOR_BUFFER_BIT);
      gl.finish();
      note(frame++);
      page.requestAnimationFrame(draw);
    });
  }
  return { times: () => times };
}
