// Package steerable turns square images into features on which a turn of the image acts simply.
//
// The method is steerable principal component analysis (Zhao, Shkolnisky and Singer, "Fast steerable
// principal component analysis", 2016). An image is expanded in Fourier-Bessel functions on the disk
// that fits inside it. Turning the image by θ, from its x axis toward its y axis, multiplies each
// coefficient of angular frequency m by exp(imθ), and reversing its y axis conjugates every
// coefficient. The coefficients are whitened by the spectrum of the noise in the corners of the
// images, and for each m the principal components that stand above the noise are kept.
//
// The centre of an image of side n is pixel n/2, rounded down, as in RELION.
package steerable
